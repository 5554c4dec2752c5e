"""The density models and the everyday calls on them. Use them through `lngdensity` itself."""
