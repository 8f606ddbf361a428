"""What is reported: one module for each kind of finding."""
