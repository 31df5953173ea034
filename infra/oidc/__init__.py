"""OpenID Connect: turns a sign-in code or a bearer JWT into a verified `Identity`."""
