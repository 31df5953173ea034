"""Opens ONNX models on the CPU."""

import os
from typing import Any


def open_session(path: str) -> Any:
    # onnxruntime reports usage to its maker unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    # Callers bring their own threads; a pool inside the model would only spin against them.
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
