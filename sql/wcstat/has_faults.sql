select exists (from unit_faults where severity = 'error') or exists (from units where status = 'faulty')
