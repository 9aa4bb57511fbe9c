"""The fault suite: `python -m tests.faults` is the long form, and test_faults.py the short one."""
