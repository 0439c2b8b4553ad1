from xladdin.actions.wording import for_the_ribbon


def test_a_long_message_keeps_the_start_of_every_finding():
    lines = [f"Finding {number}: " + "word " * 300 for number in range(6)]
    shown = for_the_ribbon("\n".join(lines))
    assert len(shown) <= 2500
    assert [line[:10] for line in shown.splitlines()] == [line[:10] for line in lines]
