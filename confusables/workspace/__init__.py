"""The checker among files: finding them, their settings, baselines, fixing and reports. Start at `run.py`."""
