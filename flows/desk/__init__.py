"""The desk: the office's work in a browser. It calls what the command calls, and holds no timetabling."""
