"""The OpenAPI contract and the models generated from it."""
