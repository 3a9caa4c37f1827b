"""The type of Streamlit's columns and containers, which `streamlit.typing` does not offer."""

from streamlit.delta_generator import DeltaGenerator

__all__ = ["DeltaGenerator"]
