"""The packages that `metaheur new` writes. Each folder here is one, as `string.Template` files."""
