"""Starting the server, and all that reaches past Streamlit's public interface."""
