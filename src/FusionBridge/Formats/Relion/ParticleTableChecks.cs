using FusionBridge.Microscopy;

namespace FusionBridge.Formats;

/// <summary>Tells from a table's rows whether they are single particles that were aligned in 3D.</summary>
internal sealed class ParticleTableChecks(TableReader table, ParticleColumns columns)
{
    /// <summary>RELION's mark for an angle that was never set.</summary>
    private const float Unset = -999;
    private static readonly string[] TomographyLabels = ["rlnTomoName", "rlnTomoParticleName", "rlnTomoParticleId"];
    private RowPlace? _firstUnset;
    private bool _anyOutOfPlane, _anyPositiveBFactor, _anyNegativeBFactor, _anyScaled;

    public string? OrientationFault =>
        !columns.HasAngles ? "rlnAngleRot, rlnAngleTilt or rlnAnglePsi is missing, as after extraction"
        : _firstUnset is { } place ? $"an angle in {place} is {Unset}, which marks it as never set"
        : !_anyOutOfPlane ? "only their angle in the image's plane varies, as after a 2D classification"
        : null;

    public string? TomographySign =>
        TomographyLabels.FirstOrDefault(table.Has) is { } label ? $"they have {label}"
        : table.Has("rlnCtfImage") && !columns.HasCtf ? "their CTFs are stored as images, in rlnCtfImage"
        : IsWarpTiltSeries ? "they are grouped, centred, and weighted by tilt and dose, as Warp exports tilt series"
        : null;

    // Warp's tilt series have no label of their own. A refinement of single particles would have left origins.
    private bool IsWarpTiltSeries =>
        table.Has("rlnGroupName") && columns.ShiftUnit == ShiftUnit.None && _anyScaled && _anyNegativeBFactor
            && !_anyPositiveBFactor;

    public void Add(in Particle particle)
    {
        (float rot, float tilt, float psi, _, _) = particle.Pose;
        if (rot == Unset || tilt == Unset || psi == Unset)
        {
            _firstUnset ??= table.Place;
        }

        // A 2D classification leaves the tilt at 0, or at 90 for helical segments.
        _anyOutOfPlane |= rot != 0 || tilt is not (0 or 90);
        _anyPositiveBFactor |= particle.Ctf.BFactor > 0;
        _anyNegativeBFactor |= particle.Ctf.BFactor < 0;
        _anyScaled |= particle.Ctf.Scale < 1;
    }
}
