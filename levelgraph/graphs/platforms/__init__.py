"""The level graph of Londoño and Missura: platforms, item clusters, and what each platform reaches."""
