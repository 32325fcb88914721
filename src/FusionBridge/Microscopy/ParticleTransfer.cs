using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Microscopy;

/// <summary>One particle's CTF and shift, as functions of a frequency (kx, ky) in the image's Fourier pixels.</summary>
internal readonly struct ParticleTransfer
{
    private readonly QuadraticForm _defocusTurns, _envelopeExponent;
    private readonly float _plateTurns, _scale, _shiftXTurns, _shiftYTurns;

    public ParticleTransfer(in Particle particle, OpticsGroup optics, double wavelengthAngstrom)
    {
        CtfParameters ctf = particle.Ctf;
        double width = optics.BoxSize * optics.PixelSizeAngstrom;
        double mean = (ctf.DefocusUAngstrom + ctf.DefocusVAngstrom) / 2.0;
        double half = (ctf.DefocusUAngstrom - ctf.DefocusVAngstrom) / 2.0;
        (double sin, double cos) = double.SinCosPi(ctf.DefocusAngleDegrees / 90.0);

        // d(θ)·|s|² is a quadratic form in s, so no pixel needs its angle θ.
        _defocusTurns = new(
            mean + half * cos,
            half * sin,
            mean - half * cos,
            optics.Magnification,
            wavelengthAngstrom / 2 / (width * width));
        _envelopeExponent = new(1, 0, 1, optics.Magnification, -ctf.BFactor / 4 / (width * width));
        HasEnvelope = ctf.BFactor != 0;
        _plateTurns = ctf.PhaseShiftDegrees / 360;
        _scale = ctf.Scale;
        _shiftXTurns = (float)(particle.Pose.ShiftXAngstrom / width);
        _shiftYTurns = (float)(particle.Pose.ShiftYAngstrom / width);
    }

    public bool HasEnvelope { get; }

    /// <summary>The CTF, positive at low frequency.</summary>
    /// <param name="evenTurns"><see cref="Aberrations.EvenPhase"/> at these frequencies.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Ctf(Vector<float> kx, float ky, Vector<float> evenTurns) =>
        Oscillation(kx, ky, evenTurns) * Envelope(kx, ky);

    /// <summary>The CTF without its <see cref="Envelope"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Oscillation(Vector<float> kx, float ky, Vector<float> evenTurns) =>
        Sin(_defocusTurns.At(kx, ky) + evenTurns + new Vector<float>(_plateTurns)) * _scale;

    /// <summary>The factor that centres the particle is the product of this and <see cref="CentringAlongY"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes CentringAlongX(Vector<float> kx) => Phasor(kx * -_shiftXTurns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes CentringAlongY(Vector<float> ky) => Phasor(ky * -_shiftYTurns);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Vector<float> Envelope(Vector<float> kx, float ky) => Vector.Exp(_envelopeExponent.At(kx, ky));

    /// <summary>factor·(Mk)ᵀ·[xx xy; xy yy]·(Mk).</summary>
    private readonly struct QuadraticForm
    {
        private readonly float _xx, _xy, _yy;

        public QuadraticForm(double xx, double xy, double yy, Magnification m, double factor)
        {
            _xx = (float)(factor * Product(m.M00, m.M10, m.M00, m.M10));
            _xy = (float)(factor * Product(m.M00, m.M10, m.M01, m.M11) * 2);
            _yy = (float)(factor * Product(m.M01, m.M11, m.M01, m.M11));

            double Product(double ax, double ay, double bx, double by) =>
                ax * (xx * bx + xy * by) + ay * (xy * bx + yy * by);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> At(Vector<float> kx, float ky) =>
            Vector.MultiplyAddEstimate(MultiplyAdd(kx, _xx, new(_xy * ky)), kx, new(_yy * ky * ky));
    }
}
