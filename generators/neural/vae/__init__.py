"""A variational autoencoder of square segments, and MAP-Elites in its latent space."""
