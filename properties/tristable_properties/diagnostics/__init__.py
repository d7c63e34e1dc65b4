"""Slips: code that is legal Python, but almost surely not what its author means.

`lint` finds them in the source, and `watch` in a run. The rooms below know nothing of them: they
only show a `Watch` what they hand out, through `user_code.observe`. `assertions` shows the values
in a failed assert, and `source` finds the text of a function for all three.
"""
