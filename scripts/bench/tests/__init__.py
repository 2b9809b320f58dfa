"""Tests of the benchmark command: `python3 -B -m unittest discover -s scripts`."""
