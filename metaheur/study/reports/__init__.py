"""From stored runs to statistics, tables, figures and a page."""
