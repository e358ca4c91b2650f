"""What requests and replies look like. The OpenAPI document is made from these."""
