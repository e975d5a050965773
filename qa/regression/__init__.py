"""Guard a scoring engine, ours or anyone's: against a baseline, and against the rules' boundary cases."""
