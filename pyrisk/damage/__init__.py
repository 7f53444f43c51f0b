"""What fails: segments of pipe, their leaks, breaks and ignitions, and facilities."""
