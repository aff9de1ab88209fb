"""Keeping a learner's work in the browser, so that it outlasts the page and its kernel.

Start with `keeper.py`. A widget's own state is in `kept_widget.py`, and the browser's side is
in `../browser/work_store.js` and `keeper.js`.
"""
