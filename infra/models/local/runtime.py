"""Opens ONNX models on the CPU."""

import os
from pathlib import Path
from typing import Any


def import_runtime() -> Any:
    # onnxruntime reports usage to its maker unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    return onnxruntime


def open_session(
    path: str, *, optimise: bool = True, save_as: tuple[Path, str] | None = None
) -> Any:
    """`save_as` is where to write the optimised model, and the name of its weights beside it."""
    onnxruntime = import_runtime()
    options = onnxruntime.SessionOptions()
    # Callers bring their own threads; a pool inside the model would only spin against them.
    options.intra_op_num_threads = 1
    if not optimise:
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    if save_as:
        options.log_severity_level = 3  # It would warn that the result suits only this processor.
        options.optimized_model_filepath = str(save_as[0])
        set_option = options.add_session_config_entry
        set_option("session.optimized_model_external_initializers_file_name", save_as[1])
        set_option("session.save_external_prepacked_constant_initializers", "1")
    return onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
