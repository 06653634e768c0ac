"""Writes the Parquet files in this folder whose numbers are not all features, or have gaps."""
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

waits = pd.to_timedelta([4, 8], unit="s")
times = {"wait": waits, "month": pd.period_range("2024-01", periods=2, freq="M"), "bin": pd.interval_range(0, 2)}
pd.DataFrame({**times, "a": [1.5, 2]}).to_parquet("durations.parquet")

pairs = [[("a", 1.0), ("b", 2.0)], [("b", 2.0), ("a", 1.0)]]
pq.write_table(pa.table({"m": pa.array(pairs, pa.map_(pa.string(), pa.float64()))}), "maps.parquet")
records = [[{"key": key, "value": value} for key, value in row] for row in pairs]
pq.write_table(pa.table({"m": records}), "records.parquet")

vectors = [None, {"size": 2, "indices": [1], "values": [3.0]}, None, {"values": [1.0, 2.0]}]
pq.write_table(pa.table({"v": vectors}), "null-vectors.parquet", store_schema=False)
