"""Parr growth, smolt age and yield in Western Arm Brook."""
