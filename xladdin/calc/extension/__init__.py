"""The code that runs inside LibreOffice, in its own Python: 3.8 or later, standard library only.

It starts cgesheet's Python for each click, and answers its calls with plain data.
An area travels as [sheet, top, left, bottom, right], counted from 1.
"""
