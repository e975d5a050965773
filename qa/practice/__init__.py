"""Exercises for trainees: their keys, with every verdict worked out beforehand, and their grading."""
