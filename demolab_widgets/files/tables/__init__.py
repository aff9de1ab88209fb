"""The reader of users' tables. Start with `reading.py`.

`sheets` turns a file into cells. `find.py` finds the tables among them, `identify` works out
what each may be, and `matrices` or `records` reads one under its mapping of columns to roles.
"""
