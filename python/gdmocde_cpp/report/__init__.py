"""Pictures of results: figures, the HTML report and the notebook display."""
