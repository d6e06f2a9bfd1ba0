"""The multistream design on any channel matrices, for one draw."""

from twdm.multistream.general.search import design

__all__ = ["design"]
