"""Each disagreement with its rule, traced to its root, and the rules that each scorer should work on."""
