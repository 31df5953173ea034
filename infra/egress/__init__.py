"""The way out for URLs that tenants supply: public addresses, and what the operator allows."""
