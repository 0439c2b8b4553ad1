from xladdin.actions.wording import for_the_ribbon


def test_a_long_message_keeps_the_start_of_every_finding():
    lines = [f"Finding {number}: " + "word " * 300 for number in range(6)]
    shown = for_the_ribbon("\n".join(lines))
    assert len(shown) <= 2500
    assert [line[:10] for line in shown.splitlines()] == [line[:10] for line in lines]


def test_an_option_that_no_button_has_is_said_to_be_the_command_lines():
    assert for_the_ribbon("Give --encoding.").endswith("see cgesheet --help.")
    assert for_the_ribbon("S!A1 holds =SUM(--A2)") == "S!A1 holds =SUM(--A2)"
