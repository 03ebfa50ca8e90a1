"""Tables, figures and explorers."""
