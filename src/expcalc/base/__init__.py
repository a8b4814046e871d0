"""What every package needs: errors, limits, the wording of advice, and the data files."""
