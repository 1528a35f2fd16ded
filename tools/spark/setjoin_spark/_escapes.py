"""How any string is spelled as an id or a token for the worker, which cuts at white space and refuses NUL.

Escaped strings sort as the real ones do, so a self-join's smaller id stays first.
"""

_LEAD = "!"  # The lowest character that is safe.

# Each character up to the lead, and what stands for it. Apply them in this order, and undo them in the reverse.
ESCAPES = [(chr(code), _LEAD + chr(ord("0") + code)) for code in range(ord(_LEAD), -1, -1)]

EMPTY_TOKEN = _LEAD

# Starts every string id, since the worker refuses an empty one and drops a byte-order mark from a line's start.
ID_PREFIX = ":"
