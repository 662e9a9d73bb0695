import django.db.models.deletion
import django.utils.timezone
import lims.core.days
import lims.core.fields
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('calibration', '0001_initial'),
        ('catalogue', '0001_initial'),
        ('equipment', '0001_initial'),
        ('factors', '0001_initial'),
        ('injections', '0001_initial'),
        ('specifications', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Analysis',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('withdrawn', models.TextField(blank=True, editable=False, verbose_name='withdrawn because')),
                ('quantitation', models.CharField(choices=[('external_standard', 'external standard'), ('normalisation', 'normalisation'), ('internal_standard', 'internal standard'), ('standard_addition', 'standard addition')], max_length=20, verbose_name='quantitation')),
                ('analytes', models.JSONField(blank=True, default=list, verbose_name='analytes to report')),
                ('standard', models.CharField(blank=True, max_length=100, verbose_name='internal standard or added substance')),
                ('neighbour', models.CharField(blank=True, max_length=100, verbose_name='neighbouring peak')),
                ('solvent_until_min', lims.core.fields.ExactDecimalField(blank=True, null=True, validators=[lims.core.fields.not_negative], verbose_name='solvent until, min')),
                ('mass_sample', lims.core.fields.ExactDecimalField(blank=True, null=True, validators=[lims.core.fields.positive], verbose_name='mass of the sample, g')),
                ('mass_added', lims.core.fields.ExactDecimalField(blank=True, null=True, validators=[lims.core.fields.positive], verbose_name='mass added, g')),
                ('second_phase', models.TextField(blank=True, help_text='Where one peak may hide two acids: the other column, its run, and what it showed.', max_length=4000, verbose_name='confirmation on a second phase')),
                ('standing', models.CharField(choices=[('waiting', 'no determinations'), ('undecided', 'needs a decision'), ('needs_more', 'needs more determinations'), ('rejected', 'rejected'), ('held', 'on hold'), ('ready', 'complete')], db_index=True, default='waiting', max_length=12)),
                ('conformity', models.CharField(blank=True, max_length=10)),
                ('calibration', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='calibration.calibration', verbose_name='calibration chosen by hand')),
                ('factors', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='factors.factorset', verbose_name='factors')),
                ('method', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='catalogue.methodversion', verbose_name='method')),
                ('specification', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='specifications.specification', verbose_name='specification')),
            ],
            options={
                'verbose_name': 'analysis',
                'verbose_name_plural': 'analyses',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Evaluation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveIntegerField(verbose_name='revision')),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('content', models.JSONField()),
                ('sha256', models.CharField(max_length=64)),
                ('analysis', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='evaluations', to='samples.analysis')),
            ],
            options={
                'verbose_name': 'results',
                'verbose_name_plural': 'results',
                'ordering': ['-number'],
            },
        ),
        migrations.CreateModel(
            name='Basis',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('address', models.CharField(db_index=True, max_length=100)),
                ('evaluation', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='bases', to='samples.evaluation')),
            ],
        ),
        migrations.AddField(
            model_name='analysis',
            name='current',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='samples.evaluation'),
        ),
        migrations.AddField(
            model_name='analysis',
            name='newer',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='samples.evaluation'),
        ),
        migrations.CreateModel(
            name='Sample',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(help_text='Give the injections this name, and they will find the sample by themselves.', max_length=100, verbose_name='code')),
                ('folded_code', models.TextField(editable=False, unique=True)),
                ('name', models.CharField(blank=True, max_length=255, verbose_name='name')),
                ('product', models.CharField(blank=True, max_length=255, verbose_name='product')),
                ('batch', models.CharField(blank=True, max_length=100, verbose_name='batch')),
                ('customer', models.CharField(blank=True, max_length=255, verbose_name='customer')),
                ('sampled_on', models.DateField(blank=True, null=True, validators=[lims.core.days.not_in_the_future], verbose_name='sampled')),
                ('received_on', models.DateField(default=django.utils.timezone.localdate, validators=[lims.core.days.not_in_the_future], verbose_name='received')),
                ('dilution', lims.core.fields.ExactDecimalField(default=Decimal('1'), help_text='The result is what was found in the injected solution times this.', validators=[lims.core.fields.positive], verbose_name='dilution factor')),
                ('preparation', models.TextField(blank=True, help_text='How the test portion was made: degassing, distillation, esterification.', max_length=4000, verbose_name='preparation')),
                ('notes', models.TextField(blank=True, max_length=4000, verbose_name='notes')),
                ('state', models.CharField(choices=[('registered', 'registered'), ('in_analysis', 'in analysis'), ('submitted', 'submitted'), ('returned', 'returned'), ('approved', 'approved'), ('reported', 'reported'), ('cancelled', 'cancelled'), ('invalidated', 'invalidated')], default='registered', editable=False, max_length=12, verbose_name='state')),
                ('registered_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='registered')),
                ('searched', models.TextField(blank=True, editable=False)),
                ('registered_by', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='registered by')),
            ],
            options={
                'verbose_name': 'sample',
                'verbose_name_plural': 'samples',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Deviation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('withdrawn', models.TextField(blank=True, editable=False, verbose_name='withdrawn because')),
                ('hold_key', models.CharField(max_length=16)),
                ('hold_code', models.CharField(max_length=60)),
                ('hold_text', lims.core.fields.SentenceField(blank=True, editable=False, null=True, verbose_name='hold')),
                ('reason', models.TextField(verbose_name='justification')),
                ('accepted_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='accepted')),
                ('accepted_by', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='accepted by')),
                ('sample', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deviations', to='samples.sample', verbose_name='sample')),
            ],
            options={
                'verbose_name': 'deviation',
                'verbose_name_plural': 'deviations',
                'ordering': ['pk'],
            },
        ),
        migrations.AddField(
            model_name='analysis',
            name='sample',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='analyses', to='samples.sample'),
        ),
        migrations.CreateModel(
            name='Series',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('analytes', models.JSONField(blank=True, verbose_name='analytes')),
                ('closed', models.JSONField()),
                ('passed_over', models.JSONField(blank=True, default=list)),
                ('cause', models.TextField(verbose_name='cause')),
                ('dilution', lims.core.fields.ExactDecimalField(blank=True, null=True, validators=[lims.core.fields.positive], verbose_name='dilution factor')),
                ('started_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('analysis', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='series', to='samples.analysis')),
                ('follows', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='followers', to='samples.series')),
                ('started_by', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='by')),
            ],
            options={
                'verbose_name': 'series',
                'verbose_name_plural': 'series',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Determination',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveIntegerField(verbose_name='number')),
                ('entered', models.JSONField(blank=True, default=list, verbose_name='entered values')),
                ('areas', models.JSONField(blank=True, default=list, verbose_name='entered areas')),
                ('role', models.CharField(blank=True, choices=[('added', 'with the standard or addition'), ('alone', 'the sample alone')], max_length=5, verbose_name='what was injected')),
                ('mass_sample', lims.core.fields.ExactDecimalField(blank=True, null=True, validators=[lims.core.fields.positive], verbose_name='mass of the sample, g')),
                ('mass_added', lims.core.fields.ExactDecimalField(blank=True, null=True, validators=[lims.core.fields.positive], verbose_name='mass added, g')),
                ('entered_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('note', models.TextField(blank=True, max_length=4000, verbose_name='note')),
                ('excluded', models.TextField(blank=True, verbose_name='excluded because')),
                ('analysis', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='determinations', to='samples.analysis')),
                ('author', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='by')),
                ('chromatogram', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to='injections.chromatogram')),
                ('column', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='equipment.column', verbose_name='column')),
            ],
            options={
                'verbose_name': 'determination',
                'verbose_name_plural': 'determinations',
                'ordering': ['number'],
                'constraints': [models.UniqueConstraint(fields=('analysis', 'number'), name='determination_number')],
            },
        ),
        migrations.AddConstraint(
            model_name='evaluation',
            constraint=models.UniqueConstraint(fields=('analysis', 'number'), name='evaluation_number'),
        ),
        migrations.AddIndex(
            model_name='sample',
            index=models.Index(fields=['state'], name='samples_sam_state_ab1891_idx'),
        ),
        migrations.AddIndex(
            model_name='sample',
            index=models.Index(fields=['received_on'], name='samples_sam_receive_25d5d6_idx'),
        ),
    ]
