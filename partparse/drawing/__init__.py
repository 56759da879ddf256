"""Drawing trees and aligning text. `Tree` imports this package, which must not import it."""
