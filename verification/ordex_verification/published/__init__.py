"""Every computable figure of the papers, as printed and as the engine gives it."""
