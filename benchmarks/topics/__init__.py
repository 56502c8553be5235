"""Each module measures one subject of targets.py."""
