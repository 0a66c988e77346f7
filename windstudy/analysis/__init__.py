"""What is worked out about finished designs, and put into the results."""
