import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import lims.core.days
import lims.core.fields
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('calibration', '0001_initial'),
        ('catalogue', '0001_initial'),
        ('equipment', '0001_initial'),
        ('samples', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Signal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('rule', models.CharField(max_length=12, verbose_name='rule')),
                ('source', models.CharField(max_length=50)),
                ('at', models.DateTimeField(verbose_name='time of the point')),
                ('text', lims.core.fields.SentenceField(blank=True, editable=False, null=True, verbose_name='what happened')),
                ('evidence', models.JSONField(verbose_name='points')),
                ('raised_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='raised')),
                ('cause', models.TextField(blank=True, max_length=4000, verbose_name='cause')),
                ('action_taken', models.TextField(blank=True, max_length=4000, verbose_name='action taken')),
                ('closed_at', models.DateTimeField(blank=True, db_index=True, null=True, verbose_name='closed')),
                ('analysis', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='samples.analysis')),
            ],
            options={
                'verbose_name': 'chart signal',
                'verbose_name_plural': 'chart signals',
                'ordering': ['-at', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='ControlMaterial',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('withdrawn', models.TextField(blank=True, editable=False, verbose_name='withdrawn because')),
                ('name', models.CharField(max_length=200, verbose_name='name and lot')),
                ('product', models.CharField(blank=True, help_text='Samples of this product are its runs.', max_length=255, verbose_name='product')),
                ('code_start', models.CharField(blank=True, help_text='So are samples whose code starts with this: QC finds QC-1 and QC-2.', max_length=100, verbose_name='start of the code')),
                ('since', models.DateField(default=django.utils.timezone.localdate, help_text='A new lot takes over from the one before on this day.', validators=[lims.core.days.plausible], verbose_name='in use from')),
                ('values', models.JSONField(verbose_name='assigned values')),
                ('source', models.TextField(blank=True, max_length=4000, verbose_name='where the values come from')),
                ('method', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='catalogue.methodversion', verbose_name='method')),
            ],
            options={
                'verbose_name': 'control material',
                'verbose_name_plural': 'control materials',
                'ordering': ['-since', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Chart',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('identity', models.CharField(editable=False, max_length=64, unique=True)),
                ('kind', models.CharField(choices=[('range', 'range'), ('control', 'control sample'), ('stability', 'stability checks')], max_length=10, verbose_name='kind')),
                ('analyte', models.CharField(max_length=100, verbose_name='analyte')),
                ('unit', models.CharField(max_length=100, verbose_name='unit')),
                ('size', models.PositiveSmallIntegerField(blank=True, null=True, verbose_name='determinations in a range')),
                ('instrument', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='equipment.instrument', verbose_name='instrument')),
                ('method', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='catalogue.methodversion', verbose_name='method')),
                ('material', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='charts', to='quality.controlmaterial', verbose_name='control material')),
            ],
            options={
                'verbose_name': 'control chart',
                'verbose_name_plural': 'control charts',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Limits',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('withdrawn', models.TextField(blank=True, editable=False, verbose_name='withdrawn because')),
                ('since', models.DateField(default=django.utils.timezone.localdate, help_text='With a day in the past, the points since then are judged again and may give signals.', validators=[lims.core.days.plausible], verbose_name='in force from')),
                ('basis', models.CharField(choices=[('method', "the method's σ"), ('typed', 'a typed σ'), ('base', 'σ from a base period')], default='method', max_length=6, verbose_name='limits from')),
                ('sigma', lims.core.fields.ExactDecimalField(blank=True, null=True, validators=[lims.core.fields.positive], verbose_name='standard deviation σ')),
                ('relative', models.BooleanField(default=True, verbose_name='give σ in percent of the value')),
                ('base_from', models.DateField(blank=True, null=True, validators=[lims.core.days.plausible], verbose_name='base period from')),
                ('base_until', models.DateField(blank=True, null=True, validators=[lims.core.days.plausible], verbose_name='base period until')),
                ('worked', models.JSONField(blank=True, editable=False, null=True)),
                ('run', models.PositiveSmallIntegerField(default=9, validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(100)], verbose_name='points in a row on one side')),
                ('trend', models.PositiveSmallIntegerField(default=6, validators=[django.core.validators.MinValueValidator(3), django.core.validators.MaxValueValidator(100)], verbose_name='points in a row rising or falling')),
                ('reason', models.TextField(max_length=4000, verbose_name='reason')),
                ('fixed_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='fixed')),
                ('chart', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='limits', to='quality.chart', verbose_name='chart')),
                ('fixed_by', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='fixed by')),
            ],
            options={
                'verbose_name': 'chart limits',
                'verbose_name_plural': 'chart limits',
                'ordering': ['-since', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Unsent',
            fields=[
                ('signal', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, serialize=False, to='quality.signal')),
            ],
        ),
        migrations.AddField(
            model_name='signal',
            name='chart',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='signals', to='quality.chart', verbose_name='chart'),
        ),
        migrations.AddField(
            model_name='signal',
            name='closed_by',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='closed by'),
        ),
        migrations.CreateModel(
            name='Point',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source', models.CharField(max_length=50)),
                ('at', models.DateTimeField()),
                ('chromatograms', models.JSONField(default=list)),
                ('values', models.JSONField()),
                ('assigned', lims.core.fields.ExactDecimalField(null=True)),
                ('score', lims.core.fields.ExactDecimalField(null=True)),
                ('state', models.PositiveSmallIntegerField(choices=[(0, 'Checked'), (1, 'New'), (2, 'Gone')], default=1)),
                ('analysis', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='samples.analysis')),
                ('chart', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='points', to='quality.chart')),
                ('method', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='catalogue.methodversion')),
                ('stability_check', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='calibration.stabilitycheck')),
            ],
            options={
                'indexes': [models.Index(fields=['chart', 'at'], name='quality_poi_chart_i_132a83_idx'), models.Index(condition=models.Q(('state__gt', 0)), fields=['chart', 'at'], name='point_unchecked')],
            },
        ),
        migrations.AddConstraint(
            model_name='signal',
            constraint=models.UniqueConstraint(fields=('chart', 'source', 'rule'), name='signal_once'),
        ),
    ]
