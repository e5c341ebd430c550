"""The call into the native search: its options, its warm start, and Ctrl-C."""
