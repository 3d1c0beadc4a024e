"""Bytes to and from the disk: text encodings, whole-or-nothing writes, safe names and size limits."""
