using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FusionBridge.Microscopy;

namespace FusionBridge.Formats;

/// <summary>Reads the rows of a particle table, whatever holds it.</summary>
internal sealed class ParticleTable
{
    private const int PageSize = 1 << 14;
    private readonly TableReader _table;
    private readonly (OpticsLabel, int)[] _opticsColumns;
    private readonly Dictionary<OpticsRecord, int> _opticsIndices = [];
    private readonly List<OpticsRecord> _optics = [];
    private readonly OpticsRecord _rowOptics = new();

    // Pages, unlike a list that doubles, never hold more than the particles need.
    private readonly List<Particle[]> _pages = [];
    private int _count, _opticsIndex;

    private ParticleTable(TableReader table) => (_table, _opticsColumns) = (table, OpticsRecord.ColumnsOf(table));

    /// <param name="classNumber">Keeps only this class.</param>
    /// <param name="imagesByRow">Ignores image names: row i has image i of stack 0.</param>
    public static ParticleCatalog Read(
        TableReader table, int? classNumber, bool imagesByRow, CancellationToken cancellation)
    {
        var reader = new ParticleTable(table);
        var columns = new ParticleColumns(table);
        var checks = new ParticleTableChecks(table, columns);
        var stacks = new StackNames();
        var origins = new ParticleOrigins(table);
        Dictionary<int, int> classSizes = [];
        int imageName = imagesByRow ? TableReader.Absent : table.Find("rlnImageName");
        for (int row = 0; table.NextRow(); row++)
        {
            cancellation.ThrowIfCancellationRequested();
            int? rowClass = columns.HasClasses ? columns.ClassNumber : null;
            if (rowClass is { } number)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(classSizes, number, out _)++;
            }

            if (classNumber is null || rowClass == classNumber)
            {
                ImageAddress image = imageName == TableReader.Absent ? new(0, row) : stacks.Add(table, imageName);
                var particle = new Particle(columns.Pose, columns.Ctf, image, reader.OpticsIndex(), columns.HalfSet);
                checks.Add(particle);
                reader.Add(particle);
                origins.AddRow();
            }
        }

        return new ParticleCatalog
        {
            Source = table.Source,
            Particles = reader.ToArray(),
            Optics = reader._optics,
            Stacks = stacks.All,
            ClassSizes = classSizes,
            ShiftUnit = columns.ShiftUnit,
            CtfColumns = CtfLabels.In(table),
            Origins = origins.Keys,
            OrientationFault = checks.OrientationFault,
            TomographySign = checks.TomographySign,
            IsHelical = table.Has("rlnHelicalTubeID"),
        };
    }

    private int OpticsIndex()
    {
        _rowOptics.Fill(_table, _opticsColumns);
        bool isAsBefore = _count > 0 && _rowOptics.Equals(_optics[_opticsIndex]);
        if (!isAsBefore && !_opticsIndices.TryGetValue(_rowOptics, out _opticsIndex))
        {
            OpticsRecord.RequireRoom(_optics.Count, _table.Source);
            _optics.Add(new OpticsRecord().Fill(_table, _opticsColumns));
            _opticsIndices[_optics[^1]] = _opticsIndex = _optics.Count - 1;
        }

        return _opticsIndex;
    }

    private void Add(in Particle particle)
    {
        if (ParticleRules.Fault(particle) is { } fault)
        {
            throw _table.Error(fault, "Mend or remove this row.");
        }

        if (_count == InputLimits.Particles)
        {
            throw new LimitExceededException(
                _table.Source, $"It has more than {InputLimits.Particles} particles.", "Select a subset.");
        }

        if (_count % PageSize == 0)
        {
            InputLimits.RequireMemory(
                _table.Source, 2.0 * _count * Unsafe.SizeOf<Particle>(), "Select a subset of the particles.");
            _pages.Add(GC.AllocateUninitializedArray<Particle>(PageSize));
        }

        _pages[^1][_count++ % PageSize] = particle;
    }

    private Particle[] ToArray()
    {
        Particle[] all = GC.AllocateUninitializedArray<Particle>(_count);
        for (int start = 0; start < _count; start += PageSize)
        {
            _pages[start / PageSize].AsSpan(0, Math.Min(PageSize, _count - start)).CopyTo(all.AsSpan(start));
        }

        return all;
    }
}
