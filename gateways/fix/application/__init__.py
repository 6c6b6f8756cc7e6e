"""The parts that the FIX gateways' application messages are made of."""
