namespace FusionBridge.Scattering;

/// <summary>One point of a curve. q = 2π/d is in 1/Å, and the error is a standard deviation.</summary>
public readonly record struct SaxsPoint(double Q, double Intensity, double Error);

/// <summary>A scattering curve with q ascending and in 1/Å, and with positive errors.</summary>
public sealed record SaxsCurve(IReadOnlyList<SaxsPoint> Points);

/// <summary>The unit of q as a file or an array gives it.</summary>
public enum QUnit
{
    InverseAngstrom,
    InverseNanometre,
}
