namespace FusionBridge.Microscopy;

/// <summary>One image's metadata. It is a small value, since a data set holds millions.</summary>
/// <param name="OpticsIndex">A position in <see cref="ParticleSet.Optics"/>, not the id that a file gave it.</param>
/// <param name="HalfSet">1 or 2.</param>
public readonly record struct Particle(Pose Pose, CtfParameters Ctf, ImageAddress Image, int OpticsIndex, int HalfSet);

/// <summary>The part of the CTF that differs between particles. Underfocus is positive.</summary>
/// <param name="BFactor">In Å².</param>
public readonly record struct CtfParameters(
    float DefocusUAngstrom,
    float DefocusVAngstrom,
    float DefocusAngleDegrees,
    float PhaseShiftDegrees = 0,
    float BFactor = 0,
    float Scale = 1);

/// <summary>Where an <see cref="IImageSource"/> finds an image. Both numbers count from 0.</summary>
public readonly record struct ImageAddress(int Stack, int Index);
