"""Checks that the working tree gives exactly the results of a release."""
