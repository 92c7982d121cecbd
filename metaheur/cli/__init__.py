"""The `metaheur` command, a module for each subcommand. None imports a plugin until it runs."""
