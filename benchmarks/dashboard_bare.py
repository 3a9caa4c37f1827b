"""The yardstick of the dashboard benchmark: two controls and one Plotly chart of 1,000 points."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

median = st.selectbox("Median", ("500", "1000", "1500", "2000"), index=3)
end = int(st.text_input("To (days)", value="3650"))
days = np.linspace(0, end, 1000)
st.plotly_chart(go.Figure(go.Scatter(x=days, y=0.5 ** (days / int(median)))))
