"""Static pictures by Matplotlib, and pages by Plotly."""
