"""From places, links and traffic as people list them to a full instance."""
