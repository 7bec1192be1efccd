"""Calibration curves: a sensor's signal, such as a resistance, as a function of what it senses."""

from equipment.analysis.curves.curve import Curve, CurveUncertainty

__all__ = ["Curve", "CurveUncertainty"]
