namespace FusionBridge.Microscopy;

/// <summary>What the images of one microscope setting share, in RELION's conventions.</summary>
public sealed record OpticsGroup
{
    public required double PixelSizeAngstrom { get; init; }

    /// <summary>The images' edge, in pixels.</summary>
    public required int BoxSize { get; init; }

    public double VoltageKilovolts { get; init; } = 300;

    public double SphericalAberrationMillimetres { get; init; } = 2.7;

    public double AmplitudeContrast { get; init; } = 0.1;

    public CtfState CtfState { get; init; } = CtfState.Raw;

    public double BeamTiltXMilliradians { get; init; }

    public double BeamTiltYMilliradians { get; init; }

    /// <summary>Radians, in the order (1,−1), (1,1), (3,−3), (3,−1), (3,1), (3,3) and so on.</summary>
    public IReadOnlyList<double> OddZernike { get; init; } = [];

    /// <summary>Radians, in the order (0,0), (2,−2), (2,0), (2,2), (4,−4) and so on.</summary>
    public IReadOnlyList<double> EvenZernike { get; init; } = [];

    public Magnification Magnification { get; init; } = Magnification.Identity;

    /// <summary>The detector's transfer at a frequency in 1/Å. It matters only where groups differ in it.</summary>
    public Func<double, double>? DetectorTransfer { get; init; }
}

/// <summary>How the CTF shows in the stored images.</summary>
public enum CtfState
{
    /// <summary>As recorded.</summary>
    Raw,

    /// <summary>Multiplied by the CTF's sign.</summary>
    PhaseFlipped,

    /// <summary>Multiplied by the CTF.</summary>
    Premultiplied,

    /// <summary>Unknown or absent: nothing is corrected.</summary>
    None,
}

/// <summary>The matrix of anisotropic magnification, which multiplies an image's frequencies.</summary>
public readonly record struct Magnification(double M00, double M01, double M10, double M11)
{
    public static Magnification Identity { get; } = new(1, 0, 0, 1);

    public (double X, double Y) Apply(double x, double y) => (M00 * x + M01 * y, M10 * x + M11 * y);
}
