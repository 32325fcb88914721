using FusionBridge.Microscopy;
using static FusionBridge.Formats.TableReader;

namespace FusionBridge.Formats;

/// <summary>Where a table keeps each particle's pose, CTF, half set and class.</summary>
internal sealed class ParticleColumns
{
    private readonly TableReader _table;
    private readonly int _rot, _tilt, _psi, _shiftX, _shiftY, _halfSet, _class;
    private readonly int _defocusU, _defocusV, _defocusAngle, _phaseShift, _bFactor, _scale;

    public ParticleColumns(TableReader table)
    {
        _table = table;
        (_rot, _tilt, _psi) = (table.Find("rlnAngleRot"), table.Find("rlnAngleTilt"), table.Find("rlnAnglePsi"));
        (bool inAngstrom, bool inPixels) =
            (HasPair("rlnOriginXAngst", "rlnOriginYAngst"), HasPair("rlnOriginX", "rlnOriginY"));
        ShiftUnit =
            inAngstrom ? (inPixels ? ShiftUnit.Both : ShiftUnit.Angstrom) : inPixels ? ShiftUnit.Pixel : ShiftUnit.None;
        string unit = inAngstrom ? "Angst" : "";
        (_shiftX, _shiftY) = (table.Find($"rlnOriginX{unit}"), table.Find($"rlnOriginY{unit}"));
        (_defocusU, _defocusV, _defocusAngle) =
            (table.Find("rlnDefocusU"), table.Find("rlnDefocusV"), table.Find("rlnDefocusAngle"));
        (_phaseShift, _bFactor, _scale) =
            (table.Find("rlnPhaseShift"), table.Find("rlnCtfBfactor"), table.Find("rlnCtfScalefactor"));
        (_halfSet, _class) = (table.Find("rlnRandomSubset"), table.Find("rlnClassNumber"));
        if (_defocusU == Absent && _defocusV != Absent)
        {
            throw OnlyOneOf("rlnDefocusU", "rlnDefocusV");
        }
    }

    public ShiftUnit ShiftUnit { get; }

    public bool HasAngles => _rot != Absent && _tilt != Absent && _psi != Absent;

    public bool HasCtf => _defocusU != Absent;

    public bool HasClasses => _class != Absent;

    public int ClassNumber => _table.Integer(_class);

    /// <summary>0 where none is given.</summary>
    public int HalfSet => _halfSet == Absent ? 0 : _table.Integer(_halfSet);

    /// <summary>Its shifts are in the table's unit, since the pixel size may come later in the file.</summary>
    public Pose Pose => new(Get(_rot), Get(_tilt), Get(_psi), Get(_shiftX), Get(_shiftY));

    public CtfParameters Ctf
    {
        get
        {
            float defocusU = Get(_defocusU);
            return new(
                defocusU,
                Get(_defocusV, defocusU),
                Get(_defocusAngle),
                Get(_phaseShift),
                Get(_bFactor),
                Get(_scale, 1));
        }
    }

    private float Get(int column, float ifAbsent = 0) => (float)_table.Number(column, ifAbsent);

    private bool HasPair(string x, string y) => _table.Has(x) == _table.Has(y) ? _table.Has(x) : throw OnlyOneOf(x, y);

    private InputException OnlyOneOf(string first, string second) =>
        new(_table.Source, null, $"The particles have only one of {first} and {second}.", "Restore the other column.");
}

/// <summary>
/// The unit in which a table gives its particles' origins. Of both, the ones in Å are read, as RELION does.
/// </summary>
internal enum ShiftUnit
{
    None,
    Pixel,
    Angstrom,
    Both,
}
