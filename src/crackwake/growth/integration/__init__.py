"""The loops behind `growth.integrator`: quadrature over crack length, and stepping through the cycles."""
