"""Who may do what: principals, roles, sensitivity, decisions and audit."""
