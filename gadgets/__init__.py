"""The gadgets of the hardness proof."""
