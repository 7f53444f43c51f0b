"""Networks: who loses water, gas and power, and for how long."""
