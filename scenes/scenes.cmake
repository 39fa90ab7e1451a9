mirasim_embed(builtin_scenes scenes/builtin)
