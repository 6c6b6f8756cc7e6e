"""All that the workstation may import of the gateways: their protocols and values."""
