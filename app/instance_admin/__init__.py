"""What the instance administrator manages: users and quotas, never content."""
