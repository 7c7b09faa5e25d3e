"""From a chart to its SVG and PDF. Importing any module here imports seaborn."""
