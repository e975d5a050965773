"""How well scorers agree: by epoch, by event, as a panel, and across studies."""
