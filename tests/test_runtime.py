"""No GPU is at hand, so these show only what ONNX Runtime is asked for."""

from unittest.mock import Mock

import onnxruntime
import pytest

from eclipse_ssml.runtime import has_gpu, start_session


@pytest.mark.parametrize("device", ["", "cpu"])
def test_a_gpu_goes_first_unless_it_is_declined(monkeypatch, device):
    offered = ["TensorrtExecutionProvider", "CUDAExecutionProvider", "CPUExecutionProvider"]
    monkeypatch.setenv("ECLIPSE_SSML_DEVICE", device)
    monkeypatch.setattr(onnxruntime, "get_available_providers", lambda: offered)
    monkeypatch.setattr(onnxruntime, "InferenceSession", start := Mock(return_value=Mock(get_providers=list)))
    start_session(b"")
    *gpus, last = start.call_args.kwargs["providers"]
    assert (has_gpu(), last) == (not device, "CPUExecutionProvider")
    assert [(name, options["use_tf32"]) for name, options in gpus] == [("CUDAExecutionProvider", "0")] * (
        not device
    )
